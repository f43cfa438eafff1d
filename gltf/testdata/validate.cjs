// Usage: node validate.cjs VALIDATOR_FOLDER FILE.glb...
// Prints each error that Khronos' validator finds, and nothing for valid files.
const { readFileSync } = require("node:fs");
const [folder, ...files] = process.argv.slice(2);
const validator = require(folder);

/** @param {string} file @returns {Promise<void>} */
async function validate(file) {
  const report = await validator.validateBytes(new Uint8Array(readFileSync(file)), { maxIssues: 0 });
  for (const issue of report.issues.messages) {
    if (issue.severity === 0) console.log(`${file}: ${issue.code} ${issue.pointer}: ${issue.message}`);
  }
}

(async () => {
  for (const file of files) await validate(file);
})();
