/** Foxglove Studio in headless Chromium, with nothing but loopback in reach. */
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import {
  copyFileSync,
  createReadStream,
  existsSync,
  mkdirSync,
  readFileSync,
  rmSync,
  statSync,
} from 'node:fs';
import { createServer } from 'node:http';
import { createRequire } from 'node:module';
import { extname, join, resolve } from 'node:path';

/** Software rendering on a busy machine is slow, and nothing here is about speed. */
export const PATIENCE_MS = 180_000;
const HERE = 'test/field/viewer';
const INSTALLED = resolve('node_modules/.cache/roverdeck-viewer');
const TYPES = { '.html': 'text/html', '.js': 'text/javascript', '.wasm': 'application/wasm' };
const OWN_ORIGIN_ONLY = "default-src 'self' blob: data: 'unsafe-inline' 'unsafe-eval'";
const FLAGS = [
  '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
  '--no-proxy-server',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  // The 3D panel needs WebGL, and there is no graphics card.
  '--use-angle=swiftshader',
  '--enable-unsafe-swiftshader',
];

/** Installs the viewer's 200 MB apart from the project's packages, unless this lock is there already. */
export function install() {
  const [lock, done] = [join(HERE, 'package-lock.json'), join(INSTALLED, 'installed.json')];
  if (existsSync(done) && readFileSync(done).equals(readFileSync(lock))) return;
  rmSync(INSTALLED, { recursive: true, force: true });
  mkdirSync(INSTALLED, { recursive: true });
  for (const name of ['package.json', 'package-lock.json'])
    copyFileSync(join(HERE, name), join(INSTALLED, name));
  execFileSync('npm', ['ci', '--ignore-scripts', '--no-audit', '--no-fund', '--prefix=.'], {
    cwd: INSTALLED,
  });
  copyFileSync(lock, done);
}

/** Serves the page, the viewer and one recording. The viewer reads that by ranges. */
async function serve(recording, layout) {
  const files = { '/': join(HERE, 'page.html'), '/layout.json': layout, '/run.mcap': recording };
  const server = createServer((request, response) => {
    const { pathname } = new URL(request.url, 'http://127.0.0.1');
    const path = files[pathname] ?? join(INSTALLED, 'node_modules', pathname);
    const stats = statSync(path, { throwIfNoEntry: false });
    if (!stats?.isFile()) return response.writeHead(404).end();
    const range = /bytes=(\d+)-(\d+)/.exec(request.headers.range ?? '');
    const [start, end] = range ? [Number(range[1]), Number(range[2])] : [0, stats.size - 1];
    response.writeHead(range ? 206 : 200, {
      'accept-ranges': 'bytes',
      'content-length': end - start + 1,
      'content-security-policy': OWN_ORIGIN_ONLY,
      'content-type': TYPES[extname(path)] ?? 'application/octet-stream',
      ...(range && { 'content-range': `bytes ${start}-${end}/${stats.size}` }),
    });
    createReadStream(path, { start, end }).pipe(response);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return server;
}

/** Resolves once the viewer has read the recording's channels. `onEnd` is given what must be closed. */
export async function openInStudio(recording, layout, onEnd) {
  const server = await serve(recording, layout);
  onEnd(() => server.close().closeAllConnections());
  const origin = `http://127.0.0.1:${server.address().port}`;
  const { chromium } = createRequire(join(INSTALLED, 'package.json'))('playwright-core');
  const executablePath = execFileSync('sh', ['-c', 'command -v chromium'], { encoding: 'utf8' }).trim();
  const browser = await chromium.launch({ executablePath, args: FLAGS, timeout: PATIENCE_MS });
  onEnd(() => browser.close());
  const page = await browser.newPage({ viewport: { width: 1400, height: 850 }, colorScheme: 'dark' });
  page.setDefaultTimeout(PATIENCE_MS);
  const elsewhere = [];
  page.context().on('request', (request) => {
    if (![origin, 'blob:', 'data:'].some((start) => request.url().startsWith(start)))
      elsewhere.push(request.url());
  });
  await page.goto(`${origin}/?ds=remote-file&ds.url=${origin}/run.mcap`);
  await page.waitForFunction(() => window.seen?.activeData || window.seen?.presence === 'ERROR', null, {
    polling: 100,
  });
  return { page, elsewhere };
}

/** Which of `colours` cover at least `least` pixels of a panel's drawing, going by hue since the 3D panel shades them. */
export async function coloursIn(page, panel, colours, least) {
  const clip = await page.locator(`[data-testid$="${panel}"] canvas`).first().boundingBox();
  const picture = await page.screenshot({ clip });
  return page.evaluate(
    async ([bytes, colours, least]) => {
      const image = await createImageBitmap(new Blob([Uint8Array.from(atob(bytes), (c) => c.charCodeAt(0))]));
      const canvas = new OffscreenCanvas(image.width, image.height).getContext('2d');
      canvas.drawImage(image, 0, 0);
      const { data } = canvas.getImageData(0, 0, image.width, image.height);
      const hue = (r, g, b) => Math.atan2(Math.sqrt(3) * (g - b), 2 * r - g - b);
      const hues = [];
      for (let at = 0; at < data.length; at += 4) {
        const rgb = data.subarray(at, at + 3);
        if (Math.max(...rgb) - Math.min(...rgb) > 50) hues.push(hue(...rgb));
      }
      return colours.filter((colour) => {
        const wanted = hue(...colour.match(/\w\w/g).map((pair) => parseInt(pair, 16)));
        return hues.filter((each) => Math.abs(each - wanted) < 0.2).length >= least;
      });
    },
    [picture.toString('base64'), colours, least],
  );
}
