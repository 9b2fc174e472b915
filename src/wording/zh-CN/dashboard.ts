export { dashboard } from '../en-US/dashboard.js';
