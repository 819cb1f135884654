console.log(JSON.stringify(require("./features.cjs")(require("timediff-api"))));
