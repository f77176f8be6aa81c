import { mount } from 'svelte';
import './styles/theme.css';
import './styles/base.css';
import './styles/controls.css';
import { app } from './lib/app.svelte';
import { formatTime } from './screens/learner/dates';
import { homeOf } from './screens/learner/home.svelte';
import App from './shell/App.svelte';

const loading = app.load();
// The first date is slow to format, so that is done during the wait.
formatTime(0);
await loading;
// Drawing the frame first and the deadlines after it would take two slow first paints.
if (app.profile?.account) await homeOf(app.profile).opened;
mount(App, { target: document.body });
