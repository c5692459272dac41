import { expect, test } from "vitest";
import { startServer } from "../support/server.js";

test("only admins manage users, within the quotas' ranges, and none can lock themselves out", async () => {
  const server = await startServer();
  const [admin, user] = [await server.signIn("admin"), await server.signIn("player1")];
  for (const type of ["users", "addUser", "editUser", "resetUser", "removeUser", "revokeInvite"]) {
    await expect(user.request(type, { name: "admin", id: "x" })).rejects.toThrow("for admins only");
  }
  for (const [type, fields] of [
    ["editUser", { suspended: true }],
    ["editUser", { admin: false }],
    ["resetUser", {}],
    ["removeUser", {}],
  ]) {
    await expect(admin.request(type, { name: "admin", ...fields })).rejects.toThrow("yourself");
  }

  const edit = (changes) => admin.request("editUser", { name: "player1", ...changes });
  await expect(edit({ quotas: { userCpu: 1000 } })).rejects.toThrow("userCpu must be a number from 0.01 to 100");
  await expect(edit({ quotas: { frameRate: 1 } })).rejects.toThrow("frameRate");
  await expect(edit({ groups: ["public"] })).rejects.toThrow("a network of its own");
  await edit({ quotas: { userCpu: 2, userComputers: 3 }, grants: ["dev"] });
  await edit({ quotas: { userCpu: null } });
  expect((await admin.request("users")).users[1]).toEqual({
    ...{ name: "player1", admin: false, suspended: false, computers: 0 },
    ...{ grants: ["dev"], groups: [], quotas: { userComputers: 3 } },
  });
});
