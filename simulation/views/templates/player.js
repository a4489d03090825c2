const { times, frames } = JSON.parse(document.getElementById("frames").textContent);
const [button, slider, clock] = ["play", "slider", "clock"].map((id) => document.getElementById(id));
const panels = document.querySelectorAll(".panels img");
const last = times.length - 1;
let timer = null;

function show(step) {
  slider.value = Math.max(0, Math.min(last, step));
  const now = slider.valueAsNumber;
  clock.textContent = times[now];
  slider.setAttribute("aria-valuetext", times[now]);
  panels.forEach((panel, rule) => { panel.src = frames[rule][now]; });
}

function pause() {
  clearInterval(timer);
  timer = null;
  button.textContent = "Play";
}

function toggle() {
  if (timer !== null) return pause();
  if (slider.valueAsNumber === last) show(0);
  button.textContent = "Pause";
  timer = setInterval(() => {
    show(slider.valueAsNumber + 1);
    if (slider.valueAsNumber === last) pause();
  }, 350);
}

button.addEventListener("click", toggle);
slider.addEventListener("input", () => { pause(); show(slider.valueAsNumber); });
document.getElementById("player").addEventListener("keydown", (event) => {
  const now = slider.valueAsNumber;
  const target = { ArrowLeft: now - 1, ArrowRight: now + 1, Home: 0, End: last }[event.key];
  if (target !== undefined) {
    pause();
    show(target);
  } else if (event.key === " " && event.target !== button) {
    toggle();
  } else {
    return;
  }
  event.preventDefault();
});
show(0);
