import "./styles/base.css";
import "./styles/controls.css";
import "./styles/frame.css";
import { showFrame } from "./frame.js";
import { followOtherTabs, isSignInLink, signIn, signInAgain } from "./sign-in.js";

const root = document.getElementById("app") as HTMLElement;

addEventListener("hashchange", () => isSignInLink() && location.reload());

let session = await signIn(root);
for (;;) {
  const signedIn = new AbortController();
  showFrame(root, session, signedIn.signal);
  followOtherTabs(session, signedIn.signal);
  const reason = await session.ended;
  signedIn.abort();
  for (const dialog of document.querySelectorAll("dialog")) dialog.close();
  session = await signInAgain(root, session.token, reason);
}
