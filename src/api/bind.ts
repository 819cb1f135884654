/**
 * TypeGraphQL declares the schema. Its own wrappers make every resolver that takes an argument asynchronous, and copy
 * each input into a class instance, which costs more than a diff does. So resolvers are called directly instead,
 * except those with middleware, which keep the wrapper.
 */
import { type GraphQLField, type GraphQLFieldResolver, type GraphQLSchema, assertObjectType } from "graphql";
import { type ContainerType, getMetadataStorage } from "type-graphql";
import type { RequestContext } from "./context";
import { COSTS } from "../base/costs";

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

/** Gives TypeGraphQL's wrappers the resolvers that hold the services. A middleware class is made on first use. */
export function containerOf(instances: object[]): ContainerType {
  const known = new Map<unknown, object>(instances.map((instance) => [instance.constructor, instance]));
  return { get: (Class: new () => object) => known.get(Class) ?? known.set(Class, new Class()).get(Class) };
}

function needsWrapper({ middlewares, roles }: Handler): boolean {
  return Boolean(middlewares?.length || roles);
}

function resolverFor(handler: Handler, instances: object[]): Resolve {
  const instance = instances.find((candidate) => candidate.constructor === handler.target)!;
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
      context.budget.spend(COSTS.refusal);
      throw error;
    }
  };
}

/** A subscription's method gives the stream of events, and each event is the field's value. */
export function bindResolvers(schema: GraphQLSchema, instances: object[]): void {
  const { queries, mutations, subscriptions, fieldResolvers, objectTypes } = getMetadataStorage();
  const fieldOf = (typeName: string, { schemaName }: Handler): GraphQLField<unknown, RequestContext> =>
    assertObjectType(schema.getType(typeName)).getFields()[schemaName] as GraphQLField<
      unknown,
      RequestContext
    >;
  const bind = (typeName: string, handler: Handler): void => {
    if (!needsWrapper(handler)) fieldOf(typeName, handler).resolve = resolverFor(handler, instances);
  };
  for (const handler of queries) bind("Query", handler);
  for (const handler of mutations) bind("Mutation", handler);
  for (const handler of fieldResolvers)
    bind(objectTypes.find(({ target }) => target === handler.getObjectType!())!.name, handler);
  for (const handler of subscriptions) {
    const field = fieldOf("Subscription", handler);
    field.subscribe = needsWrapper(handler) ? field.resolve : resolverFor(handler, instances);
    field.resolve = (event) => event;
  }
}
