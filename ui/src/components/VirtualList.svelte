<!-- @component A list of any length that draws only the rows in view. The arrow keys move its cursor. -->
<script lang="ts">
  import type { Snippet } from 'svelte';

  /** Engines cannot lay out a much taller box, so a longer list scrolls in proportion. */
  const TALLEST = 8_000_000;

  interface Props {
    role: 'listbox' | 'tree';
    label: string;
    count: number;
    rowHeight: number;
    cursor: number;
    /** Told which rows are drawn, whenever that changes. */
    onrange?: (from: number, count: number) => void;
    onkeydown?: (event: KeyboardEvent) => void;
    /** Draws one row, which must have the ID that it is given. */
    row: Snippet<[index: number, id: string]>;
  }
  let { role, label, count, rowHeight, cursor = $bindable(), onrange, onkeydown, row }: Props = $props();
  const id = $props.id();

  let scroller: HTMLElement;
  let scrolled = $state(0);
  let height = $state(0);
  const whole = $derived(count * rowHeight);
  const scale = $derived(whole > TALLEST ? (whole - height) / (TALLEST - height) : 1);
  const top = $derived(Math.min(scrolled, Math.max(Math.min(whole, TALLEST) - height, 0)));
  const from = $derived(Math.floor((top * scale) / rowHeight));
  const drawn = $derived(Math.min(Math.ceil(height / rowHeight) + 1, count - from));

  $effect(() => onrange?.(from, drawn));

  /** Scrolls just enough to show a row, with `margin` rows around it. */
  export function reveal(index: number, margin = 0) {
    const [lowest, highest] = [(index + 1 + margin) * rowHeight - height, (index - margin) * rowHeight];
    scroller.scrollTop = Math.min(Math.max(top, Math.ceil(lowest / scale)), Math.floor(highest / scale));
    scrolled = scroller.scrollTop;
  }

  function press(event: KeyboardEvent) {
    const page = Math.max(drawn - 2, 1);
    const steps = { ArrowUp: -1, ArrowDown: 1, PageUp: -page, PageDown: page, Home: -count, End: count };
    const step = steps[event.key as keyof typeof steps];
    if (!step) return onkeydown?.(event);
    event.preventDefault();
    const to = Math.max(Math.min(cursor + step, count - 1), 0);
    cursor = to;
    reveal(to);
  }
</script>

<!-- svelte-ignore a11y_no_noninteractive_tabindex (both roles are interactive) -->
<div
  class="scroller"
  {role}
  tabindex="0"
  aria-label={label}
  aria-activedescendant={cursor >= from && cursor < from + drawn ? `${id}-${cursor}` : undefined}
  bind:this={scroller}
  bind:clientHeight={height}
  onscroll={() => (scrolled = scroller.scrollTop)}
  onkeydown={press}
>
  <div class="whole" style:height="{Math.min(whole, TALLEST)}px" style:--row-height="{rowHeight}px">
    <div class="drawn" style:top="{top - ((top * scale) % rowHeight)}px">
      {#each Array.from({ length: drawn }, (_, offset) => from + offset) as index (index)}
        {@render row(index, `${id}-${index}`)}
      {/each}
    </div>
  </div>
</div>

<style>
  .scroller {
    flex: 1 1 0;
    min-height: 120px;
    overflow: auto;
    overflow-anchor: none;
    outline-offset: -2px;
  }
  .whole {
    position: relative;
    overflow-y: clip;
  }
  .drawn {
    position: absolute;
    min-width: 100%;
  }
</style>
