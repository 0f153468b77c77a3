// The least that makes an .xlsx, for tables that hold the ports of a test.
import { gzipSync } from 'node:zlib';

function words(...values) {
  const bytes = Buffer.alloc(4 * values.length);
  values.forEach((value, i) => bytes.writeUInt32LE(value, 4 * i));
  return bytes;
}

/** `files` gives texts by name. */
function zip(files) {
  const [entries, directory] = [[], []];
  for (const [path, text] of Object.entries(files)) {
    // A gzip file is a header, the deflated data, their checksum and their size.
    const packed = gzipSync(text);
    const [name, data] = [Buffer.from(path), packed.subarray(10, -8)];
    const about = Buffer.concat([
      Buffer.from([20, 0, 0, 0, 8, 0, 0, 0, 0x21, 0]),
      packed.subarray(-8, -4),
      words(data.length, Buffer.byteLength(text), name.length),
    ]);
    const offset = Buffer.concat(entries).length;
    directory.push(Buffer.from('PK\x01\x02\x14\0'), about, Buffer.alloc(10), words(offset), name);
    entries.push(Buffer.from('PK\x03\x04'), about, name, data);
  }
  const [body, list] = [Buffer.concat(entries), Buffer.concat(directory)];
  const end = words(0x06054b50, 0, Object.keys(files).length * 0x10001, list.length, body.length);
  return Buffer.concat([body, list, end, Buffer.alloc(2)]);
}

const schemas = 'http://schemas.openxmlformats.org';
const main = `xmlns="${schemas}/spreadsheetml/2006/main"`;
const kinds = `${schemas}/officeDocument/2006/relationships`;

function relationships(kind, targets) {
  const each = targets.map(
    (target, i) => `<Relationship Id="r${i}" Type="${kinds}/${kind}" Target="${target}"/>`,
  );
  return `<Relationships xmlns="${schemas}/package/2006/relationships">${each.join('')}</Relationships>`;
}

function worksheet(rows) {
  const cell = (text) => `<c t="inlineStr"><is><t>${text}</t></is></c>`;
  const lines = rows.map((cells) => `<row>${cells.map(cell).join('')}</row>`);
  return `<worksheet ${main}><sheetData>${lines.join('')}</sheetData></worksheet>`;
}

/** `sheets` gives rows of texts by name. They must need no escaping in XML. */
export function workbook(sheets) {
  const names = Object.keys(sheets);
  const paths = names.map((_, i) => `worksheets/sheet${i + 1}.xml`);
  const list = names.map((name, i) => `<sheet name="${name}" sheetId="${i + 1}" r:id="r${i}"/>`);
  return zip({
    '_rels/.rels': relationships('officeDocument', ['xl/workbook.xml']),
    'xl/workbook.xml': `<workbook ${main} xmlns:r="${kinds}"><sheets>${list.join('')}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': relationships('worksheet', paths),
    ...Object.fromEntries(names.map((name, i) => [`xl/${paths[i]}`, worksheet(sheets[name])])),
  });
}
