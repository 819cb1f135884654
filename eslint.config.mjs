import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import typescript from "typescript-eslint";

// Each folder may import only from those after it.
const LAYERS = [
  "cli",
  "server",
  "dashboard",
  "api",
  "files",
  "reports",
  "intervals",
  "database",
  "library",
  "diff",
  "schedules",
  "parse",
  "time",
  "base",
];
const SERVER_PACKAGES = [
  "@apollo/*",
  "@prisma/*",
  "@electric-sql/*",
  "fastify",
  "graphql",
  "type-graphql",
  "pg",
  "node:fs",
  "node:net",
  "node:http",
];

function forbid(files, folders, packages = []) {
  const patterns = [
    { regex: `^(\\.\\./|\\./)+(${folders.join("|")})(/|$)`, message: "Imports point only down the layers." },
  ];
  if (packages.length > 0)
    patterns.push({ group: packages, message: "The library loads no server or database code." });
  return { files, rules: { "no-restricted-imports": ["error", { patterns }] } };
}

const layerRules = LAYERS.map((layer, index) => {
  const files = [`src/${layer}/**`];
  // The page knows the service only through its public API. It has a folder named api of its own.
  if (layer === "dashboard") return forbid(files, [`\\.\\./(${LAYERS.join("|")})`, "\\.\\./index"]);
  const above = ["main", "index", "dashboard", ...LAYERS.slice(0, index)];
  return forbid(files, above, index >= LAYERS.indexOf("library") ? SERVER_PACKAGES : []);
});

export default defineConfig(
  { ignores: ["dist", "data", "coverage", "src/*/generated"] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ["test/**/*.ts", "*.ts"],
    extends: [typescript.configs.recommended],
    rules: { "@typescript-eslint/no-explicit-any": "off" },
  },
  {
    files: ["src/**/*.{ts,tsx}"],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: { "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }] },
  },
  layerRules,
  forbid(["src/index.ts"], ["main", ...LAYERS.slice(0, LAYERS.indexOf("library"))], SERVER_PACKAGES),
);
