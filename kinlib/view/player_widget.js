// Follows player.js, to make the player an anywidget.
export default {
  async render({ model, el, host }) {
    const feed = await host.getModel(model.get("feed"));
    const player = mount(el, (place) => {
      model.set("picked", place);
      model.save_changes();
    });
    const load = () => player.load(feed.get("value"));
    feed.on("change:value", load);
    load();
    return () => {
      feed.off("change:value", load);
      player.stop();
    };
  },
};
