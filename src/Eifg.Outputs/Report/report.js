"use strict";
// Without this script the page shows the last frame.
for (const viewer of document.querySelectorAll(".viewer")) {
  const frames = [...viewer.querySelectorAll(".frame")];
  const slider = viewer.querySelector("input[type=range]");
  const button = viewer.querySelector("button");
  const framesPerSecond = 7;
  let timer = null;

  const show = (index) => {
    slider.value = index;
    frames.forEach((frame, i) => (frame.hidden = i !== index));
    const label = frames[index].dataset.label;
    viewer.querySelector("output").textContent = label;
    slider.setAttribute("aria-valuetext", label);
  };

  const pause = () => {
    clearInterval(timer);
    timer = null;
    button.textContent = "Play";
  };

  const play = () => {
    if (slider.valueAsNumber === frames.length - 1) show(0);
    button.textContent = "Pause";
    timer = setInterval(() => {
      show(Math.min(slider.valueAsNumber + 1, frames.length - 1));
      if (slider.valueAsNumber === frames.length - 1) pause();
    }, 1000 / framesPerSecond);
  };

  // Puts another palette into an image's PNG, and returns the one that it had.
  const repaint = (image, palette) => {
    const address = image.getAttribute("href");
    const from = address.indexOf(",") + 1 + Number(viewer.dataset.paletteAt);
    image.setAttribute("href", address.slice(0, from) + palette + address.slice(from + palette.length));
    return address.slice(from, from + palette.length);
  };

  // An image's pixels are levels of its own range, so another scale is only another palette in the same PNG.
  const exchangePalettes = (picture) => {
    const other = picture.dataset.otherPalette;
    for (const image of picture.querySelectorAll("image")) picture.dataset.otherPalette = repaint(image, other);
  };

  // A tile of grains comes coloured by their numbers, with a palette for each axis of the inverse pole figure.
  const colourGrains = (by) => {
    viewer.classList.toggle("by-orientation", by !== "number");
    for (const tile of viewer.querySelectorAll(".oriented image")) {
      tile.dataset.number ??= repaint(tile, tile.dataset.z);
      repaint(tile, tile.dataset[by]);
    }
  };

  slider.addEventListener("input", () => {
    pause();
    show(slider.valueAsNumber);
  });
  button.addEventListener("click", () => (timer === null ? play() : pause()));
  viewer.querySelector("select")?.addEventListener("change", (event) => colourGrains(event.target.value));
  viewer.querySelector("input[type=checkbox]")?.addEventListener("change", () => {
    viewer.classList.toggle("rescaled");
    viewer.querySelectorAll("[data-other-palette]").forEach(exchangePalettes);
  });
}
