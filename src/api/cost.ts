/** What a selection of fields costs, from the price on each field. */
import {
  type GraphQLNamedType,
  type GraphQLResolveInfo,
  Kind,
  type SelectionNode,
  type SelectionSetNode,
  getNamedType,
  isInterfaceType,
  isObjectType,
} from "graphql";
import { Extensions } from "type-graphql";
import { COSTS } from "../base/costs";

/** What a field costs beyond the one unit of any field. */
export function Cost(units: number): MethodDecorator & PropertyDecorator {
  return Extensions({ cost: units });
}

type Query = Pick<GraphQLResolveInfo, "fragments" | "schema">;

const known = new WeakMap<SelectionSetNode, number>();

function costOfOne(selection: SelectionNode, type: GraphQLNamedType | undefined, query: Query): number {
  if (selection.kind !== Kind.FIELD) {
    const { selectionSet, typeCondition } =
      selection.kind === Kind.FRAGMENT_SPREAD ? query.fragments[selection.name.value]! : selection;
    return costOf(
      selectionSet,
      typeCondition ? (query.schema.getType(typeCondition.name.value) ?? undefined) : type,
      query,
    );
  }
  const field =
    isObjectType(type) || isInterfaceType(type) ? type.getFields()[selection.name.value] : undefined;
  // Each item repeats the alias in the response, and reads the arguments again.
  const characters =
    (selection.alias?.value.length ?? 0) +
    (selection.arguments ?? []).reduce((sum, { loc }) => sum + (loc ? loc.end - loc.start : 0), 0);
  const own = 1 + Number(field?.extensions.cost ?? 0) + COSTS.answerText(characters);
  return own + costOf(selection.selectionSet, getNamedType(field?.type), query);
}

/** A list inside counts as one item here, and pays for the rest when its length is known. */
export function costOf(
  selectionSet: SelectionSetNode | undefined,
  type: GraphQLNamedType | undefined,
  query: Query,
): number {
  if (!selectionSet) return 0;
  let cost = known.get(selectionSet);
  if (cost === undefined) {
    cost = selectionSet.selections.reduce((sum, selection) => sum + costOfOne(selection, type, query), 0);
    known.set(selectionSet, cost);
  }
  return cost;
}
