import { render } from "preact";
import { App } from "./shell/app";
import { guardDoublePresses } from "./shell/double-press";

/** A new key starts every query and the socket afresh. A reload would lose what is kept. */
function start(): void {
  render(<App key={Symbol()} onSignedIn={start} />, document.getElementById("app")!);
}

guardDoublePresses();
start();
