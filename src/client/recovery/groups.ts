/** The ledger's devices may be many, and of several robots. A guardian takes only as many as one robot could have. */
import { MAX_DEVICES, placeOf, titleOf } from '../../devices/index.js';
import type { RigEntry } from '../../devices/status.js';
import type { GuardianReport } from '../../ledger/guardian-protocol.js';

/** Acts on groups in which no name comes twice. In the joint report, a name that several have gets its address. */
export async function inGroups<Member extends { readonly entry: RigEntry }>(
  members: readonly Member[],
  act: (group: readonly Member[]) => Promise<GuardianReport>,
): Promise<GuardianReport> {
  const groups: Member[][] = [];
  for (const member of members) {
    const hasRoom = (group: Member[]): boolean =>
      group.length < MAX_DEVICES && group.every(({ entry }) => entry.id !== member.entry.id);
    const group = groups.find(hasRoom);
    if (group) group.push(member);
    else groups.push([member]);
  }
  const reports = await Promise.all(
    groups.map(async (group) => {
      const nameOf = (id: string): string => {
        if (members.filter(({ entry }) => entry.id === id).length < 2) return id;
        return `${titleOf(id)} at ${placeOf(group.find(({ entry }) => entry.id === id)!.entry)}`;
      };
      const { stops, unsaved, abandoned = [] } = await act(group);
      return {
        stops: stops.map((stop) => ({ ...stop, id: nameOf(stop.id) })),
        unsaved: unsaved.map((each) => ({ ...each, id: nameOf(each.id) })),
        abandoned: abandoned.map(nameOf),
      };
    }),
  );
  return {
    froze: false,
    stops: reports.flatMap(({ stops }) => stops),
    unsaved: reports.flatMap(({ unsaved }) => unsaved),
    abandoned: reports.flatMap(({ abandoned }) => abandoned),
  };
}
