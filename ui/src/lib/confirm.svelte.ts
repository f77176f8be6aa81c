interface Question {
  title: string;
  text: string;
  /** The label of the button that says yes. */
  action: string;
  danger?: boolean;
}

export const asking = $state<{ open?: Question & { answer: (yes: boolean) => void } }>({});

/** Asks a yes-or-no question in a dialog. */
export async function confirm(question: Question): Promise<boolean> {
  const yes = await new Promise<boolean>((answer) => (asking.open = { ...question, answer }));
  asking.open = undefined;
  return yes;
}
