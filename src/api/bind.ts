/**
 * TypeGraphQL declares the schema. Its own wrappers make every resolver that takes an argument asynchronous, and copy
 * each input into a class instance, which costs more than a diff does. So resolvers are called directly instead.
 */
import { type GraphQLFieldResolver, type GraphQLSchema, assertObjectType } from "graphql";
import { getMetadataStorage } from "type-graphql";
import { REFUSAL_COST } from "../time/limits";
import type { RequestContext } from "./context";

type Storage = ReturnType<typeof getMetadataStorage>;
type Handler = Storage["queries"][number] | Storage["fieldResolvers"][number];
type Resolve = GraphQLFieldResolver<unknown, RequestContext, Record<string, unknown>>;

function parameter(param: NonNullable<Handler["params"]>[number]): Resolve {
  if (param.kind === "args") return (_root, args) => args;
  if (param.kind === "arg") return (_root, args) => args[param.name];
  if (param.kind === "root" && !param.propertyName) return (root) => root;
  if (param.kind === "context" && !param.propertyName) return (_root, _args, context) => context;
  if (param.kind === "info") return (_root, _args, _context, info) => info;
  throw new Error(`${param.methodName} uses a kind of parameter that is not bound: ${param.kind}`);
}

function resolverFor(handler: Handler, instances: object[]): Resolve {
  const instance = instances.find((candidate) => candidate.constructor === handler.target);
  if (!instance || handler.middlewares?.length || handler.roles)
    throw new Error(`${handler.methodName} cannot be bound.`);
  const method = Reflect.get(instance, handler.methodName) as (...values: unknown[]) => unknown;
  const parameters = (handler.params ?? []).toSorted((a, b) => a.index - b.index).map(parameter);
  return (root, args, context, info) => {
    try {
      return method.apply(
        instance,
        parameters.map((get) => get(root, args, context, info)),
      );
    } catch (error) {
      // In a long list, errors cost more than answers.
      context.budget.spend(REFUSAL_COST);
      throw error;
    }
  };
}

/** A subscription's method gives the stream of events, and each event is the field's value. */
export function bindResolvers(schema: GraphQLSchema, instances: object[]): void {
  const { queries, mutations, subscriptions, fieldResolvers, objectTypes } = getMetadataStorage();
  const bind = (
    typeName: string,
    handler: Handler,
    parts: (resolve: Resolve) => object = (resolve) => ({ resolve }),
  ): void => {
    const field = assertObjectType(schema.getType(typeName)).getFields()[handler.schemaName]!;
    Object.assign(field, parts(resolverFor(handler, instances)));
  };
  for (const handler of queries) bind("Query", handler);
  for (const handler of mutations) bind("Mutation", handler);
  for (const handler of subscriptions)
    bind("Subscription", handler, (subscribe) => ({ subscribe, resolve: (event: unknown) => event }));
  for (const handler of fieldResolvers) {
    bind(objectTypes.find(({ target }) => target === handler.getObjectType!())!.name, handler);
  }
}
