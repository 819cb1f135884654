/**
 * TypeGraphQL keeps every resolver class in one global list, so this one must not meet the service's.
 * @jest-environment-options {"isolated": true}
 */
import "reflect-metadata";
import { execute, parse } from "graphql";
import { Arg, Query, Resolver, UseMiddleware, buildSchemaSync } from "type-graphql";
import { bindResolvers, containerOf } from "../../src/api/bind";

@Resolver()
class Greeter {
  readonly greeted: string[] = [];

  @Query(() => String)
  @UseMiddleware(async (_data, next) => (await next()).toUpperCase())
  loud(@Arg("name", () => String) name: string) {
    return this.plain(name);
  }

  @Query(() => String)
  plain(@Arg("name", () => String) name: string) {
    this.greeted.push(name);
    return `hello ${name}`;
  }
}

const greeter = new Greeter();
const schema = buildSchemaSync({ resolvers: [Greeter], container: containerOf([greeter]) });
bindResolvers(schema, [greeter]);
const run = (query: string) => execute({ schema, document: parse(query) });

test("a resolver without middleware is called directly, so it answers at once", () => {
  expect(run('{ plain(name: "a") }')).toEqual({ data: { plain: "hello a" } });
});

test("a resolver with middleware runs through it, on the same instance as one without", async () => {
  expect(await run('{ loud(name: "b") }')).toEqual({ data: { loud: "HELLO B" } });
  await run('{ plain(name: "c") }');
  expect(greeter.greeted.slice(-2)).toEqual(["b", "c"]);
});
