import { messageOf } from "../../../base/errors.js";
import { CLOSE, Closed, type Credentials, isFinal, SUSPENDED } from "../../../protocol/index.js";
import { Session } from "./session.js";
import { forget, onChangeElsewhere, recall, remember, tabMemory } from "./stored.js";
import { button, field, textInput } from "./ui/controls.js";
import { askToRisk, form, showSecret, submitButton } from "./ui/dialog.js";
import { box, element, fill } from "./ui/dom.js";

const TOKEN_KEY = "token";

/** How often a suspended user's page tries again. */
const RETRY_MS = 2000;

/** Whether the address is a sign-in or invite link. Their secrets come after the `#`, which no server logs. */
export const isSignInLink = (): boolean => /^#(token|invite)=/.test(location.hash);

export const forgetToken = (): void => forget(TOKEN_KEY);

/** Starts this tab afresh. */
export function leave(): void {
  tabMemory.clear();
  location.replace(location.pathname);
}

/** Leaves when another tab signs out, or signs in as somebody else. */
export const followOtherTabs = (session: Session, signal: AbortSignal): void =>
  onChangeElsewhere(TOKEN_KEY, () => recall(TOKEN_KEY) !== session.token && leave(), signal);

export const showToken = (token: string): Promise<void> =>
  showSecret(
    "Your token",
    "It is your password: keep it somewhere safe. You need it to sign in from another browser or the command line.",
    "Token",
    token,
  );

/** Signs in by the link that was followed or the remembered token, and failing those asks the user. */
export async function signIn(root: HTMLElement): Promise<Session> {
  const remembered = recall(TOKEN_KEY);
  const link = await takeLink(remembered);
  const invite = link.get("invite");
  if (invite) return askName(root, invite);
  const token = link.get("token") ?? remembered;
  return token ? open({ token }).catch((error) => signInAgain(root, token, error)) : askToken(root);
}

/** After a refusal: waits out a suspension, or else asks for a token. */
export async function signInAgain(root: HTMLElement, token: string, reason: unknown): Promise<Session> {
  if (messageOf(reason) === SUSPENDED) return awaitResumption(root, token);
  const isUnknown = reason instanceof Closed && reason.code === CLOSE.unauthorised;
  if (isUnknown && token === recall(TOKEN_KEY)) forgetToken();
  return askToken(root, messageOf(reason), isUnknown ? "" : token);
}

async function awaitResumption(root: HTMLElement, token: string): Promise<Session> {
  const advice = `${SUSPENDED} Your token and your unsaved text are kept, and this page carries on when an admin resumes it.`;
  const other = new Promise<void>((run) => {
    const actions = [
      { label: "Show my token", run: () => showToken(token) },
      { label: "Use another token", run },
    ];
    showCard(root, advice, box("actions", ...actions.map((action) => button(action))));
  });
  const remembered = recall(TOKEN_KEY);
  for (;;) {
    const isRetry = await Promise.race([other, new Promise((resolve) => setTimeout(resolve, RETRY_MS, true))]);
    // Another tab may have been resumed sooner, and signed out.
    if (!isRetry || recall(TOKEN_KEY) !== remembered) return askToken(root);
    try {
      return await open({ token });
    } catch (error) {
      if (isFinal(error) && messageOf(error) !== SUSPENDED) return signInAgain(root, token, error);
    }
  }
}

function askToken(root: HTMLElement, notice = "", value = ""): Promise<Session> {
  const token = textInput({ type: "password", autocomplete: "current-password", value });
  return askCredentials(root, {
    advice: "Paste the token that this server's operator gave you, or follow an invite link.",
    input: field("Token", token),
    confirm: "Sign in",
    notice,
    credentials: () => ({ token: token.value.trim() }),
  });
}

function askName(root: HTMLElement, invite: string): Promise<Session> {
  const name = textInput();
  return askCredentials(root, {
    advice: "You have been invited to this server. Choose the name that others will know you by.",
    input: field("Name", name),
    confirm: "Join",
    alternative: button({ label: "I have a token", run: () => location.reload() }),
    credentials: () => ({ invite, name: name.value.trim() }),
  });
}

/** Takes a link's secret out of the address bar and the history. */
async function takeLink(remembered: string | undefined): Promise<URLSearchParams> {
  const none = new URLSearchParams();
  if (!isSignInLink()) return none;
  const link = new URLSearchParams(location.hash.slice(1));
  history.replaceState(null, "", location.pathname);
  if (!remembered || link.get("token") === remembered) return link;
  // Anyone can send such a link, and the remembered token may be the only copy.
  const consequence = "This link is for another account. The browser will forget the token of your present one.";
  return (await askToRisk("Switch account?", consequence, "Switch")) ? link : none;
}

async function open(credentials: Credentials): Promise<Session> {
  const session = await Session.open(credentials);
  remember(TOKEN_KEY, session.token);
  // An invite and the first admin's link are exchanged for a token, which the user has not seen yet.
  if (session.token !== credentials.token) showToken(session.token);
  return session;
}

interface Prompt {
  readonly advice: string;
  readonly input: HTMLElement;
  readonly confirm: string;
  readonly notice?: string;
  readonly alternative?: HTMLElement;
  credentials(): Credentials;
}

function askCredentials(root: HTMLElement, prompt: Prompt): Promise<Session> {
  return new Promise((resolve) => {
    const submit = async (): Promise<void> => resolve(await open(prompt.credentials()));
    const contents = form(submit, [prompt.input], prompt.alternative, submitButton(prompt.confirm));
    (contents.querySelector(".problem") as HTMLElement).textContent = prompt.notice ?? "";
    showCard(root, prompt.advice, contents);
    prompt.input.focus();
  });
}

function showCard(root: HTMLElement, advice: string, contents: HTMLElement): void {
  const card = box(
    "card stack",
    element("img", { src: "icon.svg", alt: "", width: 56, height: 56 }),
    element("h1", {}, "Moonrack"),
    element("p", { className: "muted" }, advice),
    contents,
  );
  fill(root, element("main", { className: "sign-in" }, card));
}
