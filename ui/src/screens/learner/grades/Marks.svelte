<!-- @component A course's work under its categories, with weights, marks and a box for a what-if mark. -->
<script lang="ts">
  import type { StandingGroup, StandingItem } from '../../../api/types/standing';
  import { formatNumber, formatPercent, readNumber } from './numbers';

  interface Props {
    groups: StandingGroup[];
    /** Whether it is known how the marks add up. */
    known: boolean;
    /** What-if marks by item. */
    typed: Record<string, string>;
  }
  let { groups, known, typed = $bindable() }: Props = $props();
  const id = $props.id();
  const categories = $derived(groups.filter((group) => group.category));
  const loose = $derived(groups.filter((group) => !group.category).flatMap((group) => group.items));

  function dropRule({ drop_lowest, drop_highest }: StandingGroup) {
    const ends = [drop_lowest && `lowest ${drop_lowest}`, drop_highest && `highest ${drop_highest}`];
    return ends.some(Boolean) && `Drops the ${ends.filter(Boolean).join(' and ')}`;
  }

  function mark({ points, out_of, displayed }: StandingItem) {
    if (points === null && displayed && !displayed.startsWith('-')) return displayed;
    const earned = points === null ? '–' : formatNumber(points);
    return out_of === null ? earned : `${earned} / ${formatNumber(out_of)}`;
  }
</script>

{#snippet row(item: StandingItem)}
  {@const isBad = Number.isNaN(readNumber(typed[item.id]))}
  <tr>
    <th scope="row" class="item">
      {item.name}
      {#if item.bonus}<span class="badge good">Bonus</span>{/if}
      {#if item.dropped}<span class="badge">Dropped</span>{/if}
      {#if item.weight === 0}<span class="badge">Not counted</span>{/if}
    </th>
    {#if known}<td class="muted">{item.weight ? formatPercent(item.weight) : ''}</td>{/if}
    <td class={{ muted: item.points === null }}>{mark(item)}</td>
    {#if known}
      <td>
        {#if item.weight}
          <input
            aria-label="What if: {item.name}"
            inputmode="decimal"
            autocomplete="off"
            aria-invalid={isBad}
            aria-describedby={isBad ? `${id}-${item.id}` : undefined}
            bind:value={typed[item.id]}
          />
          {#if isBad}<p id="{id}-{item.id}" class="small toned bad">Points, or a %</p>{/if}
        {/if}
      </td>
    {/if}
  </tr>
{/snippet}

<div class="card">
  <table>
    <thead>
      <tr>
        <th scope="col">Item</th>
        {#if known}<th scope="col">Weight</th>{/if}
        <th scope="col">Mark</th>
        {#if known}<th scope="col">What if</th>{/if}
      </tr>
    </thead>
    {#each categories as group (group.id)}
      <tbody>
        <tr class="category">
          <th scope="rowgroup">
            {group.name}
            <span class="muted small">{group.items.length ? dropRule(group) || '' : 'No items yet'}</span>
          </th>
          {#if known}<td>{formatPercent(group.weight ?? 0)}</td>{/if}
          <td>{group.percent === null ? '' : formatPercent(group.percent)}</td>
          {#if known}<td></td>{/if}
        </tr>
        {#each group.items as item (item.id)}{@render row(item)}{/each}
      </tbody>
    {/each}
    {#if loose.length > 0}
      <tbody>
        {#if categories.length > 0}
          <tr class="category"><th scope="rowgroup" colspan={known ? 4 : 2}>Other work</th></tr>
        {/if}
        {#each loose as item (item.id)}{@render row(item)}{/each}
      </tbody>
    {/if}
  </table>
</div>

<style>
  .card {
    padding: 4px 0;
  }
  th,
  td {
    height: 36px;
    padding: 3px clamp(6px, 1.6cqw, 16px);
    vertical-align: middle;
  }
  tbody th {
    width: 100%;
    overflow-wrap: anywhere;
  }
  td,
  thead th + th {
    font-variant-numeric: tabular-nums;
    text-align: right;
    white-space: nowrap;
  }
  .item,
  .category .small {
    font-weight: normal;
  }
  .category {
    background: var(--sunken);
    font-weight: 600;
  }
  .category .small,
  .badge {
    margin-left: 6px;
  }
  td input {
    width: clamp(48px, 9cqw, 76px);
    min-height: 28px;
    padding: 2px 6px;
    text-align: right;
  }
  @container main (max-width: 480px) {
    td {
      white-space: normal;
    }
  }
</style>
