/** The bundler makes a string of such a file. */
declare module "*.txt" {
  const text: string;
  export default text;
}
