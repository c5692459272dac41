/** What the bundler makes of imports that are not code. */
declare module "*.css";

declare module "*.txt" {
  const text: string;
  export default text;
}
