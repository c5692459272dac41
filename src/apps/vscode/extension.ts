/** The VS Code extension. It only says how to start `moonrack debug`, and what F5 means without a launch.json. */
import { DebugAdapterExecutable, debug, type ExtensionContext, workspace } from "vscode";

const TYPE = "moonrack";

export function activate({ subscriptions }: ExtensionContext): void {
  subscriptions.push(
    debug.registerDebugAdapterDescriptorFactory(TYPE, {
      createDebugAdapterDescriptor({ workspaceFolder }) {
        const [command, ...args] = workspace.getConfiguration(TYPE).get<string[]>("command") as string[];
        return new DebugAdapterExecutable(command, [...args, "debug"], { cwd: workspaceFolder?.uri.fsPath });
      },
    }),
    debug.registerDebugConfigurationProvider(TYPE, {
      resolveDebugConfiguration: (_, given) =>
        // biome-ignore lint/suspicious/noTemplateCurlyInString: VS Code fills it in
        given.request ? given : { type: TYPE, request: "launch", name: "This file", program: "${file}" },
    }),
  );
}
