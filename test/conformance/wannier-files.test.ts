import fs from "node:fs";
import { expect, test } from "vitest";
import { wholeContent } from "../../src-core/formats/byte-source.js";
import { readAmn, writeAmn } from "../../src-core/formats/wannier/amn.js";
import * as bands from "../../src-core/formats/wannier/bands.js";
import { readChk, writeChk } from "../../src-core/formats/wannier/chk.js";
import { readEig, writeEig } from "../../src-core/formats/wannier/eig.js";
import { readHr, writeHr } from "../../src-core/formats/wannier/hr.js";
import { requireUsable } from "../../src-core/formats/wannier/input.js";
import { readMmn, writeMmn } from "../../src-core/formats/wannier/mmn.js";
import { readNnkp, writeNnkp } from "../../src-core/formats/wannier/nnkp.js";
import { readSpn, writeSpn } from "../../src-core/formats/wannier/spn.js";
import { readTb, writeTb } from "../../src-core/formats/wannier/tb.js";
import { readUMat, writeUMat } from "../../src-core/formats/wannier/u-mat.js";
import { readUhu, writeUhu } from "../../src-core/formats/wannier/uhu.js";
import { readUnk, writeUnk } from "../../src-core/formats/wannier/unk.js";
import { readWsvec, writeWsvec } from "../../src-core/formats/wannier/wsvec.js";
import { openData } from "../../src-core/jobs/data-file.js";
import { describeWithShared, sharedPath } from "../support/shared.js";

const sample = (name) => sharedPath("public/wannier/formats", name);
const linesOf = (bytes) => Buffer.from(bytes).toString("latin1").split(/ *\n/);

function expectSameLines(content, file, from = 0) {
  const [ours, theirs] = [wholeContent(content), fs.readFileSync(file)].map((bytes) => linesOf(bytes).slice(from));
  const first = theirs.findIndex((line, index) => line !== ours[index]);
  expect([ours.length, first, ours[first]]).toEqual([theirs.length, -1, theirs[first]]);
}

describeWithShared("Wannier90's files", () => {
  test.each([
    ["graphene/graphene.amn", readAmn, writeAmn],
    ["graphene/graphene.mmn", readMmn, writeMmn],
    ["graphene/graphene.eig", readEig, writeEig],
    ["graphene/UNK00002.1", readUnk, writeUnk],
    ["bn.chk", readChk, writeChk],
    ["si-valence/silicon.chk.fmt", readChk, writeChk],
    ["fe/Fe.nnkp", readNnkp, writeNnkp],
    ["fe/Fe.spn", readSpn, writeSpn],
    ["fe/Fe.uHu", readUhu, writeUhu],
    ["fe/Fe-bands.dat", bands.readBandDat, bands.writeBandDat],
    ["si-valence/mdrs/silicon_band.dat", bands.readBandDat, bands.writeBandDat],
    ["si-valence/mdrs/silicon_band.kpt", bands.readBandKpt, bands.writeBandKpt],
    ["si-valence/ws/silicon_band.labelinfo.dat", bands.readBandLabels, (data) => bands.writeBandLabels(data.labels)],
    ["si-valence/mdrs/silicon_tb.dat", readTb, writeTb],
    ["si-valence/mdrs/silicon_wsvec.dat", readWsvec, writeWsvec],
    ["si-valence/ws/silicon_wsvec.dat", readWsvec, writeWsvec],
    ["../../../computed/epw-5.3/sic/wannier/sic_hr.dat", readHr, writeHr],
    ["../../../computed/epw-5.3/sic/wannier/sic.nnkp", readNnkp, writeNnkp],
    ["../../../computed/epw-5.3/pb/wannier/pb_u_dis.mat", readUMat, writeUMat],
  ])("%s is written back as the real program wrote it", (name, read, write) => {
    const data = requireUsable(read(openData(sample(name))));
    expectSameLines(write(data, data.encoding), sample(name));
  });

  test("a binary spn becomes the text that was written beside it", () => {
    expectSameLines(writeSpn(readSpn(openData(sample("fe/Fe.spn"))), "text"), sample("fe/Fe.spn.fmt"), 1);
  });

  test("the binary and the text uHu hold the same numbers", () => {
    const [binary, text] = ["fe/Fe.uHu", "fe/Fe.uHu.fmt"].map((name) => readUhu(openData(sample(name))).matrices);
    expect(text.re.length).toBe(8 * 144 * 16);
    expect(text.im.every((value, place) => Math.abs(value - binary.im[place]) < 1e-8)).toBe(true);
  });
});
