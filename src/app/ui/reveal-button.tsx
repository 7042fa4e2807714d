import { Eye, EyeOff } from 'lucide-react';
import type { ReactNode } from 'react';
import { Button } from './button.tsx';

interface RevealButtonProps {
  /** Completes the label "Reveal …". */
  what: string;
  isRevealed: boolean;
  onChange: (isRevealed: boolean) => void;
  /** Shows the label beside the icon. */
  showLabel?: boolean;
  className?: string;
}

export function RevealButton({ what, isRevealed, onChange, showLabel, className }: RevealButtonProps): ReactNode {
  const label = `${isRevealed ? 'Hide' : 'Reveal'} ${what}`;
  return (
    <Button
      variant="quiet"
      small
      icon={isRevealed ? EyeOff : Eye}
      aria-label={showLabel ? undefined : label}
      className={className}
      onClick={() => onChange(!isRevealed)}
    >
      {showLabel ? label : undefined}
    </Button>
  );
}
