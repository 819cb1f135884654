import * as library from "timediff-api";
import features from "./features.cjs";

console.log(JSON.stringify(features(library)));
