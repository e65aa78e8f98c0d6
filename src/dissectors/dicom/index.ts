import type { Dissector } from '../../plugin-api.js';
import { dicom, dicomDataSet } from './dicom.js';

export const dicomDissectors: readonly Dissector[] = [dicom, dicomDataSet];
