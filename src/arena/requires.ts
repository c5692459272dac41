/** Whether a script names a file beside it, such as `util.lua`, in a call of `require`. */
export const requires = (source: string, file: string): boolean =>
  Array.from(source.matchAll(/\brequire\b[ (,]{0,9}["']([^"'\n]{1,100})["']/g)).some(
    ([, name]) => file === `${name}.lua`,
  );
