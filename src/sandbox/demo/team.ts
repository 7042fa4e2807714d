import type { FileSeed, Values } from '../data/model.ts';
import { amount, date, personName, pick, time, times } from './samples.ts';

const employee = (n: number): Values => ({
  'Nom complet': personName(n + 3),
  Rôle: pick(['Barista', 'Torréfaction', 'Gérance', 'Pâtisserie'], n),
  'Date d’entrée': date(n),
  'Prime (€)': amount(n),
});

export const teamRecords = new Map([['Employés à bord', employee]]);

/** Spaces and accents in every kind of name. The password fits in Latin-1, so that either charset can carry it. */
export const team: FileSeed = {
  name: 'Équipe Café',
  accounts: [{ account: 'gestion', password: 'crème brûlée' }],
  tables: [
    {
      name: 'Employés à bord',
      key: ['Matricule'],
      relations: ['Horaires'],
      fields: [
        { name: 'Matricule', type: 'number', autoEnter: 'serial', indexed: true },
        'Nom complet',
        { name: 'Rôle', valueList: 'Rôles' },
        { name: 'Date d’entrée', type: 'date' },
        { name: 'Prime (€)', type: 'number' },
      ],
      records: times(14, employee),
    },
    {
      name: 'Horaires',
      relations: ['Employés à bord'],
      fields: [
        { name: 'Matricule', type: 'number' },
        { name: 'Journée', type: 'date' },
        { name: 'Début', type: 'time' },
      ],
      records: times(30, (n) => ({ Matricule: 1001 + (n % 14), Journée: date(n), Début: time(n) })),
    },
  ],
};
