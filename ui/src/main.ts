import { mount } from 'svelte';
import './styles/theme.css';
import './styles/base.css';
import './styles/controls.css';
import { app } from './lib/app.svelte';
import { homeOf } from './screens/learner/home.svelte';
import App from './shell/App.svelte';

await app.load();
// Drawing the frame first and the deadlines after it would take two slow first paints.
if (app.profile?.account) await homeOf(app.profile).opened;
mount(App, { target: document.body });
