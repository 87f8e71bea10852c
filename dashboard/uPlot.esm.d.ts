// The server takes uPlot.esm.js from the uplot package.
export { default } from 'uplot';
