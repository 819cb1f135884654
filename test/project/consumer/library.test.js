/* global test, expect */
test("the library answers", () => {
  expect(require("./features.cjs")(require("timediff-api"))).toEqual(require("./answers.json"));
});
