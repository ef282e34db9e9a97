// The explorer as an anywidget: it passes changes and requests to the kernel, and shows what comes back.
import { mount } from "./page.js";

function render({ model, el }) {
  let sending = false;
  const view = mount(el, model.get("data"), {
    changed(changes) {
      sending = true;
      model.set("changes", changes);
      sending = false;
      model.save_changes();
    },
    request: (message) => model.send(message),
  });
  const load = () => sending || view.load(model.get("data"), model.get("changes"), model.get("answer"));
  const listeners = {
    "change:data": load,
    // Another view of the same widget may have made them.
    "change:changes": load,
    "change:answer": () => view.drawOutcome(model.get("answer")),
    "change:message": () => view.say(model.get("message").text, model.get("message").problem),
  };
  for (const [event, listener] of Object.entries(listeners)) model.on(event, listener);
  load();
  return () => {
    for (const [event, listener] of Object.entries(listeners)) model.off(event, listener);
    view.resizing.disconnect();
  };
}

export default { render };
