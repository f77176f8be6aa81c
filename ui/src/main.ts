import { mount } from 'svelte';
import './styles/theme.css';
import './styles/base.css';
import './styles/controls.css';
import { app } from './lib/app.svelte';
import App from './shell/App.svelte';

await app.load();
mount(App, { target: document.body });
