import controls from './controls.css';
import form from './form.css';
import plan from './plan.css';
import results from './results.css';
import status from './status.css';
import theme from './theme.css';

let sheet: CSSStyleSheet | undefined;

/** One constructed sheet for all widgets. Unlike a style element, it needs no 'unsafe-inline'. */
export function styleSheet(): CSSStyleSheet {
  if (!sheet) {
    sheet = new CSSStyleSheet();
    sheet.replaceSync([theme, controls, form, status, results, plan].join('\n'));
  }
  return sheet;
}
