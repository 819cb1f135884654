/**
 * graphql-jit writes out the check of a variable's type in full, which never ends for a type that holds itself, as
 * IntervalFilter does. So graphql-js checks those variables, and graphql-jit is told that they are of a type that takes anything.
 */
import {
  type DocumentNode,
  type GraphQLNamedType,
  GraphQLScalarType,
  type GraphQLSchema,
  type OperationDefinitionNode,
  type VariableDefinitionNode,
  getNamedType,
  getVariableValues,
  isInputObjectType,
  parseType,
  typeFromAST,
  visit,
} from "graphql";
import { type CompiledQuery, compileQuery, isCompiledQuery } from "graphql-jit";

export type Run = (
  context: unknown,
  variables: Record<string, unknown>,
) => ReturnType<CompiledQuery["query"]>;

const CHECKED = new GraphQLScalarType({ name: "Checked" });

function nests(type: GraphQLNamedType | undefined, outer: readonly GraphQLNamedType[] = []): boolean {
  if (!isInputObjectType(type)) return false;
  return (
    outer.includes(type) ||
    Object.values(type.getFields()).some((field) => nests(getNamedType(field.type), [...outer, type]))
  );
}

/** Undefined where graphql-jit refuses the query. */
export function compile(
  schema: GraphQLSchema,
  document: DocumentNode,
  operation: OperationDefinitionNode,
): Run | undefined {
  const nested = (operation.variableDefinitions ?? []).filter(({ type }) =>
    nests(getNamedType(typeFromAST(schema, type))),
  );
  const getType = (name: string): unknown => (name === CHECKED.name ? CHECKED : schema.getType(name));
  const compiled = compileQuery(
    Object.create(schema, { getType: { value: getType } }) as GraphQLSchema,
    visit(document, {
      VariableDefinition: (node): VariableDefinitionNode | undefined =>
        nested.includes(node)
          ? { ...node, type: parseType(CHECKED.name), defaultValue: undefined }
          : undefined,
    }),
    operation.name?.value,
  );
  if (!isCompiledQuery(compiled)) return undefined;
  if (nested.length === 0) return (context, variables) => compiled.query(undefined, context, variables);
  return (context, variables) => {
    const { errors, coerced } = getVariableValues(schema, nested, variables);
    return errors ? { errors } : compiled.query(undefined, context, { ...variables, ...coerced });
  };
}
