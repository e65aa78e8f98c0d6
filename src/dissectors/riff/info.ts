/** The tags of a `LIST` of type `INFO`, which any form may have. */
import { defineFields, type Cursor, type FieldDef } from '../../plugin-api.js';
import { readText } from './text.js';

export const infoFields = defineFields('riff.info', {
  title: 'Title',
  artist: 'Artist',
  product: 'Album',
  track: 'Track',
  genre: 'Genre',
  date: 'Date',
  comment: 'Comment',
  copyright: 'Copyright',
  software: 'Software',
  text: 'Text',
});

const TAGS: Readonly<Record<string, FieldDef | undefined>> = {
  INAM: infoFields.title,
  IART: infoFields.artist,
  IPRD: infoFields.product,
  ITRK: infoFields.track,
  IPRT: infoFields.track,
  IGNR: infoFields.genre,
  ICRD: infoFields.date,
  ICMT: infoFields.comment,
  ICOP: infoFields.copyright,
  ISFT: infoFields.software,
};

export function readTag(c: Cursor, id: string): void {
  readText(c, TAGS[id] ?? infoFields.text, c.remaining);
}
