// The peer over HTTP: Apollo's standalone server as it comes, with Luxon.
import { ApolloServer } from "@apollo/server";
import { startStandaloneServer } from "@apollo/server/standalone";
import { luxonDiff } from "./peers.mjs";

const typeDefs = `
  scalar TimeInput
  input PairInput { start: TimeInput!, end: TimeInput!, timeZone: String }
  type DateDiff { years: Int, months: Int, days: Int, hours: Int, minutes: Int, seconds: Int }
  type Query {
    diff(start: TimeInput!, end: TimeInput!, timeZone: String, running: Boolean): DateDiff!
    diffs(pairs: [PairInput!]!, running: Boolean): [DateDiff]!
  }`;
const resolvers = {
  Query: { diff: (_root, pair) => luxonDiff(pair), diffs: (_root, { pairs }) => pairs.map(luxonDiff) },
};

const { url } = await startStandaloneServer(new ApolloServer({ typeDefs, resolvers }), {
  listen: { host: "127.0.0.1", port: 0 },
});
console.log(`${url}graphql`);
