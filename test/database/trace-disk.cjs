// Preloaded into the service and its threads. It notes each write and each sync, with the file's inode, in TRACE_FILE.
const fs = process.getBuiltinModule("fs");

const trace = fs.openSync(process.env.TRACE_FILE, "a");
const { writeSync } = fs;
for (const call of ["writeSync", "fsyncSync"]) {
  const original = fs[call];
  fs[call] = (descriptor, ...rest) => {
    const result = original(descriptor, ...rest);
    writeSync(trace, `${call} ${fs.fstatSync(descriptor).ino}\n`);
    return result;
  };
}
