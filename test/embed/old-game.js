/** The game whose saves `test/fixtures/sandbox` holds, as the first release wrote them. */
export function oldGame({ defineClass }) {
  const Ship = defineClass("Old ship", {
    getters: { name: (ship) => ship.name },
    methods: { hail: (ship, word) => `${word}, ${ship.name}` },
    metamethods: { __tostring: (handle) => `ship ${handle.target.name}` },
  });
  const foe = { name: "foe" };
  return {
    Ship,
    foe,
    options: {
      seed: 7,
      fuel: 20_000,
      prelude: "local secret = secret function shout(text) return secret(text) end _G.secret = nil",
      modules: { sums: { twice: (n) => 2 * n }, "lib/half.lua": "return function(n) return n / 2 end" },
      globals: {
        me: Ship.wrap({ name: "me" }),
        secret: (text) => text.toUpperCase(),
        Game: { scan: () => Ship.wrap(foe) },
      },
    },
  };
}
