<!--
@component Draws each of Lucide's icons in place of Lucide's own component, as vite.config.ts arranges.
That one keeps every attribute of every shape reactive, which slows the first page. Icons here are only decoration.
-->
<script lang="ts">
  interface Props {
    icon: { node: [tag: string, attributes: Record<string, string>][] };
    size?: number;
  }
  let { icon, size = 24 }: Props = $props();

  function draw(svg: SVGElement) {
    for (const [tag, attributes] of icon.node) {
      const shape = svg.appendChild(document.createElementNS(svg.namespaceURI, tag));
      for (const [name, value] of Object.entries(attributes)) shape.setAttribute(name, value);
    }
  }
</script>

<svg width={size} height={size} viewBox="0 0 24 24" aria-hidden="true" use:draw></svg>

<style>
  svg {
    fill: none;
    stroke: currentColor;
    stroke-linecap: round;
    stroke-linejoin: round;
  }
</style>
