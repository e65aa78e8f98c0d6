import type { InputFormat } from '../format.js';
import { pcapFormat } from './pcap.js';
import { pcapngFormat } from './pcapng.js';

export const captureFormats: readonly InputFormat[] = [pcapFormat, pcapngFormat];
