/** With these typings, a command's type has the arguments and options that were declared on it. */
declare module "commander" {
  export * from "@commander-js/extra-typings";
}
