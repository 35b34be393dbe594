import { createContext } from 'react';

/** Inside `<Faded value>`, the kit draws everything dim and without colour. It marks values that are out of date. */
export const Faded = createContext(false);
