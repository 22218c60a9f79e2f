import type { User } from '../../../../protocol/shapes.ts'
import { namesakeTags } from '../../lib/names.ts'
import { Avatar } from './Avatar.tsx'
import type { Choice } from './Choices.tsx'
import { Name } from './Name.tsx'

/** `among` is everyone that a name could be confused with. */
export function personChoices(
  people: User[],
  among: User[],
  choose: (person: User, tag?: string) => void,
): Choice[] {
  const tags = namesakeTags(among)
  return people.map((person) => ({
    key: `person ${person.userId}`,
    choose: () => choose(person, tags.get(person.userId)),
    content: (
      <>
        <Avatar small userId={person.userId} username={person.username} />
        <Name username={person.username} tag={tags.get(person.userId)} bot={person.bot} />
      </>
    ),
  }))
}
