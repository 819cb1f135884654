/** Reads a report's plan from the query. Each field says what it adds to the plan. */
import {
  type FieldNode,
  GraphQLError,
  type GraphQLOutputType,
  type GraphQLResolveInfo,
  getArgumentValues,
  getNamedType,
  isObjectType,
} from "graphql";
import { collectSubfields } from "graphql/execution/collectFields";
import { Extensions } from "type-graphql";
import type { Plan } from "../../reports/plan";
import type { Ask } from "../../reports/questions";
import { TimediffError } from "../../base/errors";

/** It gives the plan for the fields below, where they have their own. */
type Step<Target, Args> = (plan: Target, args: Args) => object | void;

export function Plans<Target, Args>(step: Step<Target, Args>): MethodDecorator & PropertyDecorator {
  return Extensions({ planStep: step });
}

export function Asks<Args>(ask: Ask<Args, unknown>): MethodDecorator & PropertyDecorator {
  return Plans((plan: Plan, args: Args) => plan.add(ask(plan.report, args)));
}

/** Takes the step of every field that is selected below this one, as GraphQL will run them. */
export function planSelection<Target>(
  plan: Target,
  info: GraphQLResolveInfo,
  parentType: GraphQLOutputType = info.returnType,
  parentNodes: readonly FieldNode[] = info.fieldNodes,
): Target {
  const type = getNamedType(parentType);
  if (!isObjectType(type)) return plan;
  const { schema, fragments, variableValues } = info;
  for (const nodes of collectSubfields(schema, fragments, variableValues, type, parentNodes).values()) {
    const field = type.getFields()[nodes[0]!.name.value];
    if (!field) continue;
    try {
      const step = field.extensions.planStep as Step<Target, unknown> | undefined;
      const inner = step?.(plan, getArgumentValues(field, nodes[0]!, variableValues)) ?? plan;
      planSelection(inner, info, field.type, nodes);
    } catch (error) {
      // The field refuses its arguments again when it is resolved, and so at its own path.
      if (!(error instanceof TimediffError || error instanceof GraphQLError)) throw error;
    }
  }
  return plan;
}
