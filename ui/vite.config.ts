import { svelte } from '@sveltejs/vite-plugin-svelte';
import { defineConfig } from 'vite';

export default defineConfig({
  plugins: [svelte({ configFile: false })],
  // Each of Lucide's icons imports the component that draws it by this name.
  resolve: { alias: { '../Icon.svelte': '/src/components/Icon.svelte' } },
  build: {
    modulePreload: false,
    reportCompressedSize: false,
    // Each file is a round trip to the app, so a launch reads one script and one style sheet.
    cssCodeSplit: false,
    rolldownOptions: { output: { codeSplitting: { groups: [{ name: 'start', tags: ['$initial'] }] } } },
  },
});
