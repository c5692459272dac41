import { adminPage } from "../admin/page.js";
import { arenaPage } from "../arena/page.js";
import { computersPage } from "../computers/page.js";
import { worldPage } from "../world/page.js";
import { sharedPage } from "../worlds/page.js";
import type { Page } from "./page.js";

/** In the order of the navigation bar. The first is the home page. */
export const PAGES: readonly Page[] = [computersPage, worldPage, sharedPage, arenaPage, adminPage];
