// Uses a report as a reader would, and leaves what it saw as JSON in the title.
addEventListener("load", async () => {
  const visible = (selector) => [...document.querySelectorAll(selector)].filter((element) => element.getClientRects().length > 0);
  const slider = document.querySelector("input[type=range]");

  // The colour at a place in an image, by default its middle, as the browser decodes it.
  const colourOf = async (face, x = 0.5, y = 0.5) => {
    const image = new Image();
    await new Promise((resolve, reject) => Object.assign(image, { onload: resolve, onerror: reject, src: face.getAttribute("href") }));
    const context = document.createElement("canvas").getContext("2d");
    context.drawImage(image, -Math.floor(image.width * x), -Math.floor(image.height * y));
    return [...context.getImageData(0, 0, 1, 1).data.slice(0, 3)];
  };
  const look = async () => ({
    Label: document.querySelector("output").textContent,
    Frames: visible(".frame").map((frame) => frame.dataset.label),
    Colours: await Promise.all(visible(".frame image").map((face) => colourOf(face))),
    Bar: visible(".bar text").map((text) => text.textContent),
  });

  const seen = { Opened: await look() };
  document.querySelector("input[type=checkbox]")?.click();
  seen.Rescaled = await look();
  document.querySelector("input[type=checkbox]")?.click();

  // Each choice of the grains' colours, and then the first again.
  const menu = document.querySelector("select");
  seen.Colourings = [];
  for (const option of menu ? [...menu.options, menu.options[0]] : []) {
    menu.value = option.value;
    menu.dispatchEvent(new Event("change"));
    const across = (image) => [1, 3, 5, 7].map((eighths) => colourOf(image, eighths / 8));
    const corners = (key) => [colourOf(key, 0, 0.999), colourOf(key, 0.999, 0.999), colourOf(key, 0.87, 0)];
    seen.Colourings.push({
      Choice: option.text,
      Quarters: await Promise.all(across(visible(".frame image").at(-1))),
      KeyCorners: await Promise.all(visible(".key image").flatMap(corners)),
      KeyWords: visible(".key text").map((text) => text.textContent),
      IsShaded: visible(".frame polygon").some((face) => Number(getComputedStyle(face).fillOpacity) > 0),
    });
  }

  slider.value = 0;
  slider.dispatchEvent(new Event("input"));
  seen.Rewound = await look();
  document.querySelector("button").click();
  await new Promise((resolve) => setTimeout(resolve, 10000));
  seen.Played = await look();

  seen.Heading = document.querySelector("h1").textContent;
  seen.Cards = visible("h2").map((heading) => heading.textContent);
  seen.Overflow = document.documentElement.scrollWidth - document.documentElement.clientWidth;
  seen.ClippedText = visible("svg text")
    .filter((text) => {
      const [inner, outer] = [text, text.closest("svg")].map((element) => element.getBoundingClientRect());
      return inner.left < outer.left - 1 || inner.right > outer.right + 1 || inner.top < outer.top - 1 || inner.bottom > outer.bottom + 1;
    })
    .map((text) => text.textContent);
  seen.Troubles = troubles;
  document.title = JSON.stringify(seen);
});

const troubles = [];
addEventListener("error", (event) => troubles.push(event.message ?? "a resource failed"), true);
addEventListener("securitypolicyviolation", (event) => troubles.push(`asked for ${event.blockedURI}`));
