// Usage: node web_imports.js MODULE
// Fails if a WebAssembly module imports anything but the functions that web/glue/export.h declares as the page's.
// Emscripten's own check lets through all that its JavaScript could supply, and the page uses none of that.
const fs = require("fs");

const path = process.argv[2];
const undefinedNames = WebAssembly.Module.imports(new WebAssembly.Module(fs.readFileSync(path)))
  .filter((entry) => entry.module !== "page")
  .map((entry) => `${entry.module}.${entry.name}`);
if (undefinedNames.length) {
  console.error(`${path}: nothing defines ${undefinedNames.join(", ")}`);
  process.exit(1);
}
