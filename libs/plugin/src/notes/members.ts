import ts from 'typescript';

export const ABSENT = ts.TypeFlags.Undefined | ts.TypeFlags.Void;

export const membersOf = (type: ts.Type): readonly ts.Type[] => (type.isUnion() ? type.types : [type]);
