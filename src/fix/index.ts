export { Destination } from './destination.js';
export { openOriginal } from './original.js';
export { repair } from './repair.js';
export { report } from './report.js';
