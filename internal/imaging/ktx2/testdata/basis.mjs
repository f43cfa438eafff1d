// Runs Basis Universal's own encoder or transcoder, from standard input to standard output.
//   node basis.mjs PACKAGE encode WIDTH OPTION...   RGBA to KTX2; options are uastc, zstd, mips and fast
//   node basis.mjs PACKAGE decode                   KTX2 to the RGBA of each level
import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";

const [folder, command, width, ...options] = process.argv.slice(2);
const load = (await import(pathToFileURL(`${folder}/dist/basis/basis_encoder.js`))).default;
const basis = await load({ print() {} });
basis.initializeBasis();
const input = new Uint8Array(readFileSync(0));

if (command === "encode") {
  const encoder = new basis.BasisEncoder();
  encoder.setCreateKTX2File(true);
  encoder.setUASTC(options.includes("uastc"));
  encoder.setKTX2UASTCSupercompression(options.includes("zstd"));
  encoder.setMipGen(options.includes("mips"));
  encoder.setQualityLevel(200);
  encoder.setPackUASTCFlags(options.includes("fast") ? 1 : 2);
  const raw = 0;
  encoder.setSliceSourceImage(0, input, Number(width), input.length / 4 / width, raw);
  const file = new Uint8Array(2 * input.length + 65536);
  process.stdout.write(file.subarray(0, encoder.encode(file)));
} else {
  const rgba32 = 13;
  const file = new basis.KTX2File(input);
  if (!file.isValid() || !file.startTranscoding()) throw new Error("the file is invalid");
  for (let level = 0; level < file.getLevels(); level++) {
    const pixels = new Uint8Array(file.getImageTranscodedSizeInBytes(level, 0, 0, rgba32));
    if (!file.transcodeImage(pixels, level, 0, 0, rgba32, 0, -1, -1)) throw new Error(`level ${level} is invalid`);
    process.stdout.write(pixels);
  }
}
