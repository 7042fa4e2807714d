import type { Page } from '@playwright/test';
import { expectFinished, openApp } from './support/app.ts';
import { asked, recordsRoute, rowsOf, status } from './support/browse.ts';
import { expect, test } from './support/fixtures.ts';

const filter = (page: Page) => page.getByRole('textbox', { name: 'Filter' });
const button = (page: Page, name: string) => page.getByRole('button', { name, exact: true });
const combobox = (page: Page, name: string) => page.getByRole('combobox', { name, exact: true });
const suggestions = (page: Page) => page.getByRole('listbox', { name: 'Completions' }).getByRole('option');

test.beforeEach(async ({ page }) => {
  await openApp(page, recordsRoute('Orders', { select: '"Status","Total due","Order date"' }));
  await expect(status(page, 'of 320')).toBeVisible();
});

test('completes fields, operators and values by type, and asks nothing until Enter', async ({ page, sandbox }) => {
  await filter(page).pressSequentially('tot');
  await expect(suggestions(page).first()).toHaveText('Total dueNumber');
  await expectFinished(page, 'filter-completion');
  await page.keyboard.press('Enter');
  await page.keyboard.type(' ');
  await expect(suggestions(page)).toHaveText([/^eq/, /^ne/, /^gt/, /^ge/, /^lt/, /^le/]);
  await page.keyboard.type('eq 0 and "Order date" gt ');
  await expect(suggestions(page).first()).toHaveText(/^\d{4}-\d\d-\d\da date/);
  await expect(suggestions(page).filter({ hasText: 'Status' })).toHaveCount(0);
  await page.keyboard.type('2000-01-01');
  await expect(filter(page)).toHaveText('"Total due" eq 0 and "Order date" gt 2000-01-01');
  await expect(status(page, 'Not applied yet')).toBeVisible();
  expect(asked(sandbox, /\$filter/)).toEqual([]);

  await page.keyboard.press('Enter');
  await expect(status(page, 'of 63')).toBeVisible();
  await page.keyboard.press('Tab');
  await expect(button(page, 'Apply filter')).toBeFocused();
  await button(page, 'Remove filter').click();
  await expect(status(page, 'of 320')).toBeVisible();
});

test('marks mistakes in place, sends none, and mends them', async ({ page, sandbox }) => {
  const typed = 'Status = "Open" && Total due >= 0';
  await filter(page).fill(typed);
  await expect(filter(page).locator('.cm-lintRange-error')).toHaveText(['=', '"Open"', '&&', 'Total due', '>=']);
  await expect(filter(page)).toHaveAttribute('aria-invalid', 'true');
  await filter(page).press('Enter');
  await expect(status(page, 'Not sent')).toBeVisible();
  await expectFinished(page, 'filter-mistakes');

  await button(page, 'Fix all').click();
  await expect(filter(page)).toHaveText(`Status eq 'Open' and "Total due" ge 0`);
  await expect(filter(page)).toBeFocused();
  await page.keyboard.press('ControlOrMeta+z');
  await expect(filter(page)).toHaveText(typed);

  await page.goto(`./#${recordsRoute('Orders', { filter: 'id eq 1001' })}`);
  await expect(page.getByText('The filter has a mistake, so it was not sent')).toBeVisible();
  expect(asked(sandbox, /\$filter/)).toEqual([]);
});

test('builds the same text from rows, by keyboard', async ({ page, sandbox }) => {
  await button(page, 'Builder').click();
  await button(page, 'Add condition').press('Enter');
  await page.keyboard.type('stat');
  await page.keyboard.press('Enter');
  await page.keyboard.press('Tab');
  await page.keyboard.press('Tab');
  await page.keyboard.type("O'Brien");
  await button(page, 'Add condition').press('Enter');
  await page.keyboard.type('numb');
  await page.keyboard.press('Enter');
  await combobox(page, 'Operator 2').selectOption('is at most');
  await combobox(page, 'Match').selectOption('Match any condition');

  const value = page.getByRole('textbox', { name: 'Value 2' });
  await value.fill('many');
  await value.press('Enter');
  await expect(value).toHaveAccessibleDescription(/Enter a number/);
  await expect(status(page, 'Not sent')).toBeVisible();
  expect(asked(sandbox, /\$filter/)).toEqual([]);
  await value.fill('20003');
  await value.press('Enter');
  await expect(rowsOf(page, 'Records')).toHaveCount(3);
  await expectFinished(page, 'filter-builder');
  await button(page, 'Text').click();
  await expect(filter(page)).toHaveText(`"Status" eq 'O''Brien' or "Number" le 20003`);
});

test('shows typed text as rows, and leaves alone what rows cannot say', async ({ page }) => {
  await filter(page).fill(`"Order date" ge 2026-01-31 and Modified lt 2026-02-01T08:00:00Z and contains(Notes,'door')`);
  await button(page, 'Builder').click();
  await expect(combobox(page, 'Field 1')).toHaveValue('Order date');
  await expect(page.getByLabel('Value 1')).toHaveValue('2026-01-31');
  await expect(combobox(page, 'Operator 3')).toHaveValue('contains');
  await expectFinished(page, 'filter-builder-dates');
  await page.getByLabel('Value 2').fill('2026-03-01T09:30');
  await button(page, 'Remove condition 1').click();
  await button(page, 'Text').click();
  await expect(filter(page)).toHaveText(`"Modified" lt 2026-03-01T09:30:00Z and contains("Notes",'door')`);

  const mixed = 'Number eq 1 and (Number eq 2 or Number eq 3)';
  await filter(page).fill(mixed);
  await button(page, 'Builder').click();
  await expect(page.getByText('Rows cannot express this filter')).toBeVisible();
  await button(page, 'Text').click();
  await expect(filter(page)).toHaveText(mixed);
});

test('typing or composing over coloured text adds no style, even before the selection is announced', async ({
  page,
  context,
}) => {
  await filter(page).fill('not true');
  await page.evaluate(() =>
    addEventListener('selectionchange', (event) => event.isTrusted && event.stopPropagation(), true),
  );
  await filter(page).fill('not false');
  await expect(filter(page)).toHaveText('not false');

  await page.keyboard.press('ControlOrMeta+a');
  const input = await context.newCDPSession(page);
  await input.send('Input.imeSetComposition', { text: '´', selectionStart: 1, selectionEnd: 1 });
  await input.send('Input.insertText', { text: 'é' });
  await expect(filter(page)).toHaveText('é');
});
