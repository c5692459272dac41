/** AssemblyScript's declarations leave out this function of its `stub` runtime. */
declare namespace heap {
  function reset(): void;
}
