import "reflect-metadata";
import { graphql } from "graphql";
import { Arg, Query, Resolver, UseMiddleware, buildSchemaSync } from "type-graphql";
import { bindResolvers, containerOf } from "../../src/api/bind";

@Resolver()
class Greeter {
  constructor(private readonly greeting: string) {}

  @Query(() => String)
  @UseMiddleware(async (_data, next) => (await next()).toUpperCase())
  loud(@Arg("name", () => String) name: string) {
    return this.plain(name);
  }

  @Query(() => String)
  plain(@Arg("name", () => String) name: string) {
    return `${this.greeting} ${name}`;
  }
}

test("a resolver with middleware runs through it, on the same instance as one without", async () => {
  const resolvers = [new Greeter("hello")];
  const schema = buildSchemaSync({ resolvers: [Greeter], container: containerOf(resolvers) });
  bindResolvers(schema, resolvers);
  expect(await graphql({ schema, source: '{ loud(name: "a") plain(name: "b") }' })).toEqual({
    data: { loud: "HELLO A", plain: "hello b" },
  });
});
