import { Api, PageQuery } from 'nest-command-api';
import type { Guest } from './guest.js';

@Api.Get('/guests')
export class ListGuests extends PageQuery<Guest>() {}
