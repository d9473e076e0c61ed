// Runs each program as `node FILE` would: as the body of a function. Each answer has the output, and any error's class and message.
const { readFileSync } = require("node:fs");
const { format } = require("node:util");
const { compileFunction } = require("node:vm");

const answer = (program) => {
  let output = "";
  const write = (text) => (output += text);
  const log = (...values) => write(format(...values) + "\n");
  try {
    const run = compileFunction(program, ["console", "process", "require"]);
    run({ log }, { stdout: { write } }, require);
    return [output, "", ""];
  } catch (error) {
    return [output, error.name, error.message];
  }
};

const programs = readFileSync(0, "utf8").split("\x1e").slice(0, -1);
const answers = programs.map((it) => answer(it).join("\x1f") + "\x1e");
process.stdout.write(answers.join(""));
