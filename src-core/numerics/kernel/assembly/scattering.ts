export { fftSlowestAxis, radixAny } from "./fft";
