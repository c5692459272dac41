/** Packs the VS Code extension as `dist/moonrack.vsix`, which is a zip with two files of XML beside the extension. */
import { readFileSync, writeFileSync } from "node:fs";
import { build } from "esbuild";
import { strToU8, zipSync } from "fflate";
import { z } from "zod";
import { launchSchema } from "../../src/apps/debug/launch-arguments.js";
import { manifest as product } from "../bundle.js";

const manifest = { ...JSON.parse(readFileSync("src/apps/vscode/manifest.json", "utf8")), version: product.version };
manifest.contributes.debuggers[0].configurationAttributes = {
  launch: { properties: z.toJSONSchema(launchSchema).properties },
  attach: { properties: { stopOnEntry: { type: "boolean" } } },
};

const CONTENT_TYPES = `<?xml version="1.0" encoding="utf-8"?>
<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">
  <Default Extension=".json" ContentType="application/json"/>
  <Default Extension=".cjs" ContentType="application/javascript"/>
  <Default Extension=".vsixmanifest" ContentType="text/xml"/>
</Types>`;

const PACKAGE = `<?xml version="1.0" encoding="utf-8"?>
<PackageManifest Version="2.0.0" xmlns="http://schemas.microsoft.com/developer/vsx-schema/2011">
  <Metadata>
    <Identity Language="en-US" Id="${manifest.name}" Version="${manifest.version}" Publisher="${manifest.publisher}"/>
    <DisplayName>${manifest.displayName}</DisplayName>
    <Description>${manifest.description}</Description>
  </Metadata>
  <Installation><InstallationTarget Id="Microsoft.VisualStudio.Code"/></Installation>
  <Dependencies/>
  <Assets><Asset Type="Microsoft.VisualStudio.Code.Manifest" Path="extension/package.json" Addressable="true"/></Assets>
</PackageManifest>`;

const { outputFiles } = await build({
  entryPoints: ["src/apps/vscode/extension.ts"],
  ...{ bundle: true, format: "cjs", platform: "node", external: ["vscode"], write: false },
});

writeFileSync(
  "dist/moonrack.vsix",
  zipSync({
    "[Content_Types].xml": strToU8(CONTENT_TYPES),
    "extension.vsixmanifest": strToU8(PACKAGE),
    "extension/package.json": strToU8(JSON.stringify(manifest, undefined, 2)),
    "extension/extension.cjs": outputFiles[0].contents,
  }),
);
