import { once } from "node:events";
import { request } from "node:http";
import { json } from "node:stream/consumers";
import { ApolloClient, ApolloLink, HttpLink, InMemoryCache, gql } from "@apollo/client";
import { GraphQLWsLink } from "@apollo/client/link/subscriptions";
import { relayStylePagination } from "@apollo/client/utilities";
import { serverAudits } from "graphql-http";
import { until } from "../support/client";
import { useService } from "../support/service";

const api = useService();

test("every MUST of the graphql-http audit passes", async () => {
  const audits = serverAudits({ url: `${api.url}/graphql` }).filter(({ name }) => name.startsWith("MUST"));
  const results = await Promise.all(audits.map(({ fn }) => fn()));
  expect(results.length).toBeGreaterThan(10);
  expect(results.filter(({ status }) => status !== "ok").map(({ name }) => name)).toEqual([]);
});

test("a client that offers HTTP/2, as Java's does, is answered over HTTP/1.1", async () => {
  const headers = { "content-type": "application/json", connection: "Upgrade", upgrade: "h2c" };
  const sent = request(`${api.url}/graphql`, { method: "POST", headers }).end(
    '{ "query": "{ __typename }" }',
  );
  const [response] = await once(sent, "response");
  expect(await json(response)).toEqual({ data: { __typename: "Query" } });
});

test("Apollo Client queries, writes, pages and subscribes", async () => {
  const socket = api.socket();
  const client = new ApolloClient({
    link: ApolloLink.split(
      ({ operationType }) => operationType === "subscription",
      new GraphQLWsLink(socket),
      new HttpLink({ uri: `${api.url}/graphql` }),
    ),
    cache: new InMemoryCache({ typePolicies: { Query: { fields: { intervals: relayStylePagination() } } } }),
  });
  const { data } = await client.query<any>({ query: gql('{ diff(start: "2024", end: "2025") { days } }') });
  expect(data.diff.days).toBe(366);

  const heard: string[] = [];
  const subscription = client
    .subscribe<any>({ query: gql("subscription { intervalChanged { interval { id name } } }") })
    .subscribe((event) => heard.push(event.data.intervalChanged.interval.name));
  await until(async () => (await (await api.fetch("/metrics")).text()).includes("timediff_subscriptions 1"));
  for (const name of ["a", "b", "c"]) {
    await client.mutate({
      mutation: gql(
        'mutation ($name: String!) { createInterval(input: { name: $name, start: "now" }) { id } }',
      ),
      variables: { name },
    });
  }
  await until(() => heard.length === 3);
  subscription.unsubscribe();
  expect(heard).toEqual(["a", "b", "c"]);

  const query = gql(
    "query ($after: String) { intervals(first: 2, after: $after) { edges { cursor node { id name } } pageInfo { hasNextPage endCursor } } }",
  );
  const first = await client.query<any>({ query });
  await client
    .watchQuery({ query })
    .fetchMore({ variables: { after: first.data.intervals.pageInfo.endCursor } });
  expect(client.readQuery<any>({ query }).intervals.edges.map(({ node }: any) => node.name)).toEqual([
    "a",
    "b",
    "c",
  ]);
  client.stop();
});
