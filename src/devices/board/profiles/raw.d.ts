/** esbuild and Vitest both import such a file as its text. */
declare module '*.toml?raw' {
  const text: string;
  export default text;
}
