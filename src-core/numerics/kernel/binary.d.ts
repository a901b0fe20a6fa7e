/** The compiled `assembly/` folder. `npm run build` writes binary.js. */
export const wasmBase64: string;
