import { NotFoundException } from '@nestjs/common';
import { NoteLocked } from './enhancers.js';

const NOTES = [
  { id: 1, title: 'Milk', pinned: true, stars: 3, revision: 7 },
  { id: 2, title: 'Taxes', pinned: false, stars: 1, revision: 2 },
];

function existing(id) {
  const note = NOTES.find((it) => it.id === id);
  if (!note) throw new NotFoundException('No such note.');
  return note;
}

/** What the handlers do, by route. It is the same before and after the move, and changes nothing. */
export const WORK = {
  create: ({ title, stars, due }) => {
    if (title === 'crash') throw new Error('The disk is full.');
    return { id: 3, title, stars, due };
  },
  list: ({ pinned, limit }) => NOTES.filter((it) => pinned === undefined || it.pinned === pinned).slice(0, limit),
  count: () => NOTES.length,
  get: ({ id }) => NOTES.find((it) => it.id === id),
  getTitle: ({ id }) => ({ title: existing(id).title }),
  rename: ({ id, title }) => ({ ...existing(id), title }),
  remove: ({ id }) => {
    if (existing(id).pinned) throw new NoteLocked();
  },
};

export const ROUTES = Object.keys(WORK);
