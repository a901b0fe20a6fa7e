const path = require("node:path");
const { format } = require("node:util");

exports.run = async () => {
  const { default: Mocha } = await import("mocha");
  await new Promise((resolve, reject) => {
    // The host forwards the arguments of console.log without formatting them.
    Mocha.reporters.Base.consoleLog = (...args) => console.log(format(...args));
    const mocha = new Mocha({ timeout: 90_000, color: false });
    for (const file of ["languages.cjs", "runs.cjs", "tools.cjs"]) mocha.addFile(path.join(__dirname, file));
    mocha.run((failures) => (failures > 0 ? reject(new Error(`${failures} tests failed.`)) : resolve()));
  });
};
