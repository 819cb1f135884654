import {
  type DocumentNode,
  type GraphQLSchema,
  Kind,
  type OperationDefinitionNode,
  OperationTypeNode,
  type SelectionSetNode,
} from "graphql";
import { Extensions } from "type-graphql";

/** Marks a query's root field that needs no database, and so can be worked out on another thread. */
export function Calculation(): MethodDecorator & PropertyDecorator {
  return Extensions({ isCalculation: true });
}

/** Whether that is true of every root field of the operation. */
export function isCalculation(
  schema: GraphQLSchema,
  document: DocumentNode,
  definition: OperationDefinitionNode,
): boolean {
  const fields = schema.getQueryType()!.getFields();
  const allCalculate = ({ selections }: SelectionSetNode): boolean =>
    selections.every((selection) => {
      if (selection.kind === Kind.INLINE_FRAGMENT) return allCalculate(selection.selectionSet);
      const name = selection.name.value;
      if (selection.kind === Kind.FIELD)
        return name === "__typename" || fields[name]?.extensions.isCalculation;
      return document.definitions.some(
        (each) =>
          each.kind === Kind.FRAGMENT_DEFINITION &&
          each.name.value === name &&
          allCalculate(each.selectionSet),
      );
    });
  return definition.operation === OperationTypeNode.QUERY && allCalculate(definition.selectionSet);
}
